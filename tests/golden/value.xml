<fs xmlns="http://www.tei-c.org/ns/1.0" type="t">
  <f name="a">
    <vLabel name="L1">
      <fs>
        <f name="self"><vLabel name="L1"/></f>
      </fs>
    </vLabel>
  </f>
  <f name="b"><vLabel name="L1"/></f>
  <f name="any"/>
  <f name="text">x</f>
  <f name="n">
    <vColl>
      <numeric value="1/3"/>
      <numeric value="1e+300"/>
      <numeric value="NaN"/>
      <numeric value="0" max="INF"/>
      <numeric value="1" max="3" trunc="true"/>
      <vLabel name="L2"/>
      <vLabel name="L3">
        <vNot><binary value="true"/></vNot>
      </vLabel>
      <vLabel name="L4">
        <vMerge org="set">
          <symbol value="a"/>
        </vMerge>
      </vLabel>
    </vColl>
  </f>
  <f name="d"><default/></f>
  <f name="alt">
    <vAlt>
      <string/>
      <vColl org="bag">
        <fs copyOf="https://example.org/"/>
      </vColl>
    </vAlt>
  </f>
</fs>