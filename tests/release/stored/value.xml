<fs xmlns="http://www.tei-c.org/ns/1.0" type="t">
  <f name="a">
    <vLabel name="L1">
      <fs>
        <f name="b"><vLabel name="L1"/></f>
      </fs>
    </vLabel>
  </f>
  <f name="c">
    <vAlt>
      <symbol value="x"/>
      <string>y
</string>
      <vNot><binary value="true"/></vNot>
    </vAlt>
  </f>
  <f name="d">
    <vColl>
      <numeric value="1/3"/>
      <numeric value="1" max="3" trunc="true"/>
      <vColl org="set">
        <symbol value="a"/>
      </vColl>
      <vColl org="bag">
        <vLabel name="L2"/>
      </vColl>
    </vColl>
  </f>
  <f name="e">t</f>
  <f name="f"><default/></f>
</fs>