<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <text>
    <body>
      <annotationBlock who="ANN">
        <u><w xml:id="w1">gonna</w> <pause/> <w xml:id="w2">swim</w> <vocal><desc>laughs</desc></vocal></u>
        <spanGrp type="norm"><span from="w1" to="w1">going to</span></spanGrp>
        <spanGrp type="pos"><span from="w1" to="w1">VBG</span><span from="w2" to="w2">VB</span></spanGrp>
      </annotationBlock>
      <annotationBlock who="BOB">
        <u><w xml:id="w3">sure</w></u>
        <spanGrp type="pos"><span from="w3" to="w3">UH</span></spanGrp>
      </annotationBlock>
    </body>
  </text>
</TEI>
