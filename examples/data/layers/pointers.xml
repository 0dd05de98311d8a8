<spanGrp xmlns="http://www.tei-c.org/ns/1.0">
  <span target="base.xml#string-range(p1,0,6)"><fs><f name="pos">noun</f></fs></span>
  <span target="base.xml#string-range(p1,7,4)"><fs><f name="pos">verb</f></fs></span>
</spanGrp>
