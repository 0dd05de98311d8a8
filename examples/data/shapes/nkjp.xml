<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <text>
    <s xml:id="s1">
      <seg xml:id="seg1" corresp="nkjp-text.xml#string-range(t1,0,5)">
        <fs type="morph">
          <f name="orth"><string>Wydry</string></f>
          <f name="interps">
            <fs type="lex">
              <f name="base"><string>wydra</string></f>
              <f name="ctag"><symbol value="subst"/></f>
              <f name="msd">
                <vAlt><symbol xml:id="m1" value="sg:gen:f"/><symbol xml:id="m2" value="pl:nom:f"/></vAlt>
              </f>
            </fs>
          </f>
          <f name="disamb"><fs type="tool_report"><f name="choice" fVal="#m2"/></fs></f>
        </fs>
      </seg>
    </s>
  </text>
</TEI>
