<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="word">
    <fsDescr>The analysis of one English word.</fsDescr>
    <fDecl name="pos" optional="false">
      <fDescr>The part of speech.</fDescr>
      <vRange>
        <vAlt>
          <symbol value="det"/><symbol value="adj"/><symbol value="noun"/>
          <symbol value="verb"/><symbol value="adv"/><symbol value="prep"/>
        </vAlt>
      </vRange>
    </fDecl>
    <fDecl name="agr">
      <fDescr>What the word agrees in. A noun is singular unless it says otherwise.</fDescr>
      <vRange><fs type="agreement"/></vRange>
      <vDefault>
        <if>
          <f name="pos"><symbol value="noun"/></f>
          <then/>
          <fs type="agreement"><f name="number"><symbol value="sg"/></f></fs>
        </if>
      </vDefault>
    </fDecl>
    <fDecl name="tense">
      <vRange><vAlt><symbol value="present"/><symbol value="past"/></vAlt></vRange>
    </fDecl>
    <fsConstraints>
      <cond><f name="tense"/><then/><f name="pos"><symbol value="verb"/></f></cond>
    </fsConstraints>
  </fsDecl>
  <fsDecl type="agreement">
    <fDecl name="number" optional="false">
      <vRange><vAlt><symbol value="sg"/><symbol value="pl"/></vAlt></vRange>
    </fDecl>
  </fsDecl>
</fsdDecl>
