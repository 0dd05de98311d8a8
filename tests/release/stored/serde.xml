<fs xmlns="http://www.tei-c.org/ns/1.0" xml:id="e1">
  <f name="glosses">
    <vColl>
      <symbol value="Unknown"/>
      <fs type="Text" n="Gloss::Text">
        <f name="_0"><string/></f>
      </fs>
      <fs type="Pair" n="Gloss::Pair">
        <f name="_0">
          <vColl>
            <numeric value="1"/>
            <string>&amp;</string>
          </vColl>
        </f>
      </fs>
      <fs type="Span" n="Gloss::Span">
        <f name="from"><numeric value="-1"/></f>
      </fs>
    </vColl>
  </f>
  <f name="gaps">
    <vColl>
      <fs type="None"/>
    </vColl>
  </f>
  <f name="counts">
    <fs>
      <f name="a"><numeric value="0.25"/></f>
    </fs>
  </f>
  <f name="wrappers">
    <vColl>
      <vColl org="set">
        <numeric value="1"/>
      </vColl>
      <vColl org="bag">
        <numeric value="1"/>
        <numeric value="1"/>
      </vColl>
      <vAlt>
        <numeric value="1"/>
        <numeric value="2"/>
      </vAlt>
      <vLabel name="L1">
        <vNot><numeric value="1"/></vNot>
      </vLabel>
      <vLabel name="L2">
        <numeric value="1"/>
      </vLabel>
    </vColl>
  </f>
  <f name="head" fVal="https://example.org/#w"/>
  <f name="source"><symbol value="oral"/></f>
</fs>