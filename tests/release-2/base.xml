<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="word">
    <fsDescr>Any word.</fsDescr>
    <fDecl name="rare"><fDescr>Whether it is seldom used.</fDescr><vRange><binary/></vRange><vDefault><binary value="false"/></vDefault></fDecl>
    <fDecl name="num" optional="false"><vRange><vAlt><symbol value="sg"/><symbol value="pl"/></vAlt></vRange></fDecl>
  </fsDecl>
</fsdDecl>
