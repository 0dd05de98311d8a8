<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <text>
    <w xml:id="w1" ana="#owl">owls</w>
    <w xml:id="w2">hoot<fs type="word"><f name="lemma">hoot</f></fs></w>
    <fvLib>
      <fs xml:id="owl" type="noun">
        <f name="lemma"><string>owl</string></f>
        <f name="num"><symbol value="pl"/></f>
      </fs>
      <fs xml:id="odd" type="noun" copyOf="#owl"><f name="rank"><numeric value="12"/></f></fs>
    </fvLib>
  </text>
</TEI>
