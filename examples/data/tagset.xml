<fvLib xmlns="http://www.tei-c.org/ns/1.0">
  <fs xml:id="noun.pl" type="word">
    <f name="pos"><symbol value="noun"/></f>
    <f name="agr">
      <fs type="agreement"><f name="number"><symbol value="pl"/></f></fs>
    </f>
  </fs>
  <fs xml:id="verb.pl" type="word">
    <f name="pos"><symbol value="verb"/></f>
    <f name="tense"><symbol value="present"/></f>
    <f name="agr">
      <fs type="agreement"><f name="number"><symbol value="pl"/></f></fs>
    </f>
  </fs>
</fvLib>
