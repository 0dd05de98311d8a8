<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <text>
    <ab xml:id="t1">Wydry</ab>
  </text>
</TEI>
