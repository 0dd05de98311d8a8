<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl xml:id="agr" type="agreement">
    <fDecl name="person">
      <vRange><numeric value="1" max="3" trunc="true"/></vRange>
      <vDefault><numeric value="3"/></vDefault>
    </fDecl>
    <fDecl name="plural"><vRange><binary/></vRange></fDecl>
    <fDecl name="notes"><vRange><vColl org="bag"><string/></vColl></vRange></fDecl>
  </fsDecl>
</fsdDecl>
