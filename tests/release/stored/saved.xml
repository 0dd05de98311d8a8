<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <text>
    <w xml:id="w1" ana="#owl">owls</w>
    <w xml:id="w2" ana="#owl">hoot<fs type="word"><f name="lemma">hoot</f><f name="rare"><binary value="true"/></f></fs><fs/></w>
    <fvLib>
      <fs xml:id="owl" type="noun">
        <f name="lemma"><string>owl</string></f>
        <f name="num"><symbol value="pl"/></f>
      </fs>
      <fs type="noun">
        <f name="lemma"><string>lark</string></f>
      </fs>
    </fvLib>
  </text>
</TEI>
