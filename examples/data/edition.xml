<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>An edition with no words marked</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written for the example.</p></sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
      <p>
        <hi rend="initial">T</hi>he <choice><sic>herrons</sic><corr>herons</corr></choice> wait<lb break="no"/>ed
        <del>long</del> <add>patiently</add>.<note>Ink faded.</note> Fish vanished.
      </p>
    </body>
  </text>
</TEI>
