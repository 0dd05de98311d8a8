<!DOCTYPE TEI [
  <!ENTITY % letters SYSTEM "https://example.org/letters.ent">
  %letters;
]>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:me="http://www.menota.org/ns/1.0">
  <text>
    <p>
      <w lemma="otr" me:msa="xNC">
        <choice><me:facs>ot&rrot;</me:facs><me:dipl>otr</me:dipl><me:norm>Otr</me:norm></choice>
      </w>
      <w lemma="sofa" me:msa="xVB">
        <choice><me:facs>&slong;ef<am>'</am></me:facs><me:dipl>sef<ex>r</ex></me:dipl><me:norm>sefr</me:norm></choice>
      </w>
    </p>
  </text>
</TEI>
