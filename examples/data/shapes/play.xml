<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <text>
    <body>
      <sp who="#otter">
        <speaker><w ana="#n1">Otter</w></speaker>
        <l><w ana="#pns">I</w> <choice><orig><w ana="#vvb">swimme</w></orig><reg><w ana="#vvb">swim</w></reg></choice></l>
        <l><w ana="#av">alone</w><pc unit="sentence">.</pc> <w ana="#uh">Adieu</w><pc unit="sentence">!</pc></l>
      </sp>
    </body>
  </text>
</TEI>
