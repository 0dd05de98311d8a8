<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsdLink type="agr" target="agreement.xml#agr"/>
  <fsDecl type="sign">
    <fDecl name="form"><vRange><vNot><string/></vNot></vRange></fDecl>
    <fDecl name="agr"><vRange><fs type="agr"/></vRange></fDecl>
    <fDecl name="score"><vRange><numeric value="0" max="1"/></vRange></fDecl>
  </fsDecl>
  <fsDecl type="noun" baseTypes="sign">
    <fDecl name="case" optional="false">
      <vRange><vAlt><symbol value="nom"/><symbol value="acc"/></vAlt></vRange>
    </fDecl>
    <fDecl name="tags" org="set"><vRange><vAlt><symbol value="a"/><symbol value="b"/></vAlt></vRange></fDecl>
    <fDecl name="mixed"><vRange><vAlt><symbol value="a"/><numeric value="1" max="2" trunc="true"/><string/></vAlt></vRange></fDecl>
  </fsDecl>
  <fsDecl type="verb" baseTypes="sign">
    <fDecl name="mood">
      <vRange><vAlt><symbol value="ind"/><symbol value="imp"/></vAlt></vRange>
      <vDefault><symbol value="ind"/></vDefault>
    </fDecl>
    <fDecl name="tense">
      <vRange><vAlt><symbol value="past"/><symbol value="now"/></vAlt></vRange>
      <vDefault><symbol value="now"/></vDefault>
    </fDecl>
    <fDecl name="object"><vRange><fs type="sign"/></vRange></fDecl>
    <fDecl name="voice">
      <vRange><symbol/></vRange>
      <vDefault><if><f name="object"/><then/><symbol value="active"/></if></vDefault>
    </fDecl>
    <fsConstraints>
      <cond>
        <f name="mood"><symbol value="imp"/></f><then/>
        <fs><f name="tense"><binary value="false"/></f><f name="agr"><fs><f name="person"><numeric value="2"/></f></fs></f></fs>
      </cond>
      <bicond><f name="tense"><symbol value="past"/></f><iff/><f name="ended"><binary value="true"/></f></bicond>
      <cond><f name="object"><binary value="false"/></f><then/><f name="alone"><binary value="true"/></f></cond>
    </fsConstraints>
  </fsDecl>
  <fsDecl type="gerund" baseTypes="noun verb"/>
</fsdDecl>
