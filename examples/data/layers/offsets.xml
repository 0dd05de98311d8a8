<spanGrp xmlns="http://www.tei-c.org/ns/1.0">
  <span from="0" to="6"><fs><f name="pos">noun</f></fs></span>
  <span from="7" to="11"><fs><f name="pos">verb</f></fs></span>
</spanGrp>
