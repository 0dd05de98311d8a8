<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="word">
    <fsDescr>The analysis of one English word.</fsDescr>
    <fDecl name="lemma" optional="false">
      <fDescr>The dictionary form.</fDescr>
      <vRange><string/></vRange>
    </fDecl>
    <fDecl name="pos" optional="false">
      <fDescr>The part of speech.</fDescr>
      <vRange>
        <vAlt><symbol value="article"/><symbol value="noun"/><symbol value="verb"/><symbol value="adverb"/></vAlt>
      </vRange>
    </fDecl>
    <fDecl name="number">
      <vRange><vAlt><symbol value="sg"/><symbol value="pl"/></vAlt></vRange>
      <vDefault>
        <if><f name="pos"><symbol value="noun"/></f><then/><symbol value="sg"/></if>
      </vDefault>
    </fDecl>
    <fDecl name="tense">
      <vRange><vAlt><symbol value="present"/><symbol value="past"/></vAlt></vRange>
    </fDecl>
    <fDecl name="finite">
      <vRange><vAlt><binary value="true"/><binary value="false"/></vAlt></vRange>
      <vDefault><binary value="false"/></vDefault>
    </fDecl>
    <fsConstraints>
      <cond>
        <f name="tense"/>
        <then/>
        <fs><f name="pos"><symbol value="verb"/></f><f name="finite"><binary value="true"/></f></fs>
      </cond>
    </fsConstraints>
  </fsDecl>
</fsdDecl>
