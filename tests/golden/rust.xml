<vColl xmlns="http://www.tei-c.org/ns/1.0">
  <vColl>
    <symbol value="Particle"/>
    <fs type="Noun" n="Word::Noun" xml:id="n">
      <f name="lemma"><string> &lt;a&gt;&amp;"	&#13;
</string></f>
    </fs>
    <fs type="Number" n="Word::Number">
      <f name="_0"><numeric value="-0.0"/></f>
    </fs>
    <fs type="Pair" n="Word::Pair">
      <f name="_0">
        <vColl>
          <numeric value="340282366920938463463374607431768211455"/>
          <string>ž</string>
        </vColl>
      </f>
    </fs>
    <fs type="Verb" n="Word::Verb">
      <f name="finite"><binary value="true"/></f>
    </fs>
  </vColl>
  <vColl>
    <fs type="None"/>
    <fs type="Some" n="Option::Some">
      <f name="_0">
        <fs type="None"/>
      </f>
    </fs>
    <numeric value="1"/>
  </vColl>
  <fs n="()"/>
  <fs type="Marker" n="()"/>
  <fs>
    <f name="head" fVal="#n"/>
  </fs>
  <vColl>
    <symbol value="s"/>
    <vColl org="set">
      <numeric value="1"/>
    </vColl>
    <vColl org="bag">
      <vLabel name="L1">
        <vNot><numeric value="1"/></vNot>
      </vLabel>
    </vColl>
    <vAlt>
      <numeric value="1"/>
      <numeric value="2"/>
    </vAlt>
    <vColl>
      <vLabel name="L2">
        <numeric value="1"/>
      </vLabel>
      <vLabel name="L2"/>
    </vColl>
  </vColl>
</vColl>