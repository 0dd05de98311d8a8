<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="word">
    <fDecl name="lemma" optional="false"><vRange><string/></vRange></fDecl>
    <fDecl name="rank"><vRange><numeric value="1" max="9" trunc="true"/></vRange></fDecl>
    <fDecl name="rare"><vRange><binary/></vRange><vDefault><binary value="false"/></vDefault></fDecl>
  </fsDecl>
  <fsDecl type="noun" baseTypes="word">
    <fDecl name="num"><vRange><vAlt><symbol value="sg"/><symbol value="pl"/><symbol value="3du"/></vAlt></vRange></fDecl>
    <fDecl name="senses" org="set"><vRange><symbol/></vRange></fDecl>
    <fsConstraints>
      <cond><f name="num"><symbol value="3du"/></f><then/><f name="rare"><binary value="true"/></f></cond>
    </fsConstraints>
  </fsDecl>
</fsdDecl>
