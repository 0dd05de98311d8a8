<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <text>
    <s xml:id="s1">
      <w xml:id="w1" lemma="owl" msd="Case=Nom" ana="#Np">Owls</w>
      <w xml:id="w2" lemma="count" ana="tag:Vp">count</w>
      <w xml:id="w3" lemma="sheep" tag="X">sheep</w>
    </s>
  </text>
</TEI>
