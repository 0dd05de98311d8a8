<fs xmlns="http://www.tei-c.org/ns/1.0" type="Entry" xml:lang="sl">
  <f name="lemma"><string>sova</string></f>
  <f name="person"><numeric value="1"/></f>
  <f name="senses">
    <vColl>
      <numeric value="2"/>
    </vColl>
  </f>
  <f name="readings">
    <vColl>
      <fs type="Agreement">
        <f name="person"><numeric value="3"/></f>
      </fs>
      <fs type="Pos.Verb">
        <f name="value">
          <fs type="Agreement">
            <f name="person"><numeric value="2"/></f>
          </fs>
        </f>
      </fs>
    </vColl>
  </f>
  <f name="tokens">
    <vColl>
      <string>a</string>
      <fs type="Token.Punct">
        <f name="value"><string>.</string></f>
      </fs>
      <symbol value="a"/>
      <numeric value="18446744073709551616"/>
    </vColl>
  </f>
  <f name="rank"><numeric value="1"/></f>
  <f name="gloss"><string>owl</string></f>
  <f name="note"><string>007</string></f>
  <f name="counts">
    <fs>
      <f name="prose"><numeric value="4"/></f>
    </fs>
  </f>
  <f name="marks">
    <vColl org="set">
      <binary value="true"/>
    </vColl>
  </f>
  <f name="rest">
    <fs>
      <f name="a"><symbol value="x"/></f>
      <f name="b"><string>x</string></f>
      <f name="c"><numeric value="1/3"/></f>
    </fs>
  </f>
</fs>