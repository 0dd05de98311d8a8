<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="clause">
    <fsDescr>A finite clause.</fsDescr>
    <fDecl name="mood" optional="false">
      <vRange><vAlt><symbol value="indicative"/><symbol value="imperative"/></vAlt></vRange>
    </fDecl>
    <fDecl name="person">
      <fDescr>The person of its subject.</fDescr>
      <vRange><numeric value="1" max="3" trunc="true"/></vRange>
      <vDefault><numeric value="3"/></vDefault>
    </fDecl>
    <fDecl name="complement"><vRange><fs type="clause"/></vRange></fDecl>
    <fsConstraints>
      <cond><f name="mood"><symbol value="imperative"/></f><then/><f name="person"><numeric value="2"/></f></cond>
    </fsConstraints>
  </fsDecl>
</fsdDecl>
