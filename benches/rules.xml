<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="Token">
    <fDecl name="form" optional="false"><vRange><string/></vRange></fDecl>
    <fDecl name="lemma" optional="false"><vRange><string/></vRange></fDecl>
    <fDecl name="pos" optional="false"><vRange><vAlt><symbol value="noun"/><symbol value="verb"/><symbol value="adjective"/><symbol value="adverb"/></vAlt></vRange></fDecl>
    <fDecl name="case" optional="false"><vRange><vAlt><symbol value="nom"/><symbol value="gen"/><symbol value="dat"/><symbol value="acc"/></vAlt></vRange></fDecl>
    <fDecl name="index" optional="false"><vRange><numeric value="0" max="1000000000" trunc="true"/></vRange></fDecl>
    <fDecl name="proper"><vRange><vAlt><binary value="true"/><binary value="false"/></vAlt></vRange><vDefault><binary value="false"/></vDefault></fDecl>
    <fDecl name="agr" optional="false"><vRange><fs type="Agreement"/></vRange></fDecl>
    <fDecl name="checked"><vRange><vAlt><binary value="true"/><binary value="false"/></vAlt></vRange><vDefault><binary value="false"/></vDefault></fDecl>
    <fsConstraints>
      <cond><f name="pos"><symbol value="verb"/></f><then/><f name="proper"><binary value="false"/></f></cond>
      <cond><f name="pos"><symbol value="adjective"/></f><then/><f name="proper"><binary value="false"/></f></cond>
      <cond><f name="pos"><symbol value="adverb"/></f><then/><f name="proper"><binary value="false"/></f></cond>
      <cond><f name="proper"><binary value="true"/></f><then/><f name="pos"><symbol value="noun"/></f></cond>
      <cond><f name="pos"><symbol value="adverb"/></f><then/><f name="case"><symbol value="nom"/></f></cond>
      <cond><f name="pos"><symbol value="verb"/></f><then/><f name="case"><vAlt><symbol value="nom"/><symbol value="acc"/></vAlt></f></cond>
      <cond><f name="case"><symbol value="gen"/></f><then/><f name="pos"><vAlt><symbol value="noun"/><symbol value="adjective"/></vAlt></f></cond>
      <cond><f name="case"><symbol value="dat"/></f><then/><f name="pos"><vAlt><symbol value="noun"/><symbol value="adjective"/></vAlt></f></cond>
      <cond><f name="proper"><binary value="true"/></f><then/><f name="agr"><fs><f name="number"><symbol value="sg"/></f></fs></f></cond>
      <cond><f name="checked"><binary value="true"/></f><then/><f name="proper"><binary value="true"/></f></cond>
    </fsConstraints>
  </fsDecl>
  <fsDecl type="Agreement">
    <fDecl name="number" optional="false"><vRange><vAlt><symbol value="sg"/><symbol value="pl"/></vAlt></vRange></fDecl>
    <fDecl name="gender" optional="false"><vRange><vAlt><symbol value="m"/><symbol value="f"/><symbol value="n"/></vAlt></vRange></fDecl>
  </fsDecl>
</fsdDecl>
