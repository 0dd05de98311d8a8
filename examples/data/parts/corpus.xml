<?xml version="1.0" encoding="UTF-8"?>
<teiCorpus xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>A corpus in two parts</title></titleStmt>
      <publicationStmt><p>An example of tei-fs.</p></publicationStmt>
      <sourceDesc><p>Written and model-labelled for the example.</p></sourceDesc>
    </fileDesc>
    <encodingDesc>
      <listPrefixDef>
        <prefixDef ident="tag" matchPattern="(.+)" replacementPattern="https://example.org/tagset.xml#$1"/>
      </listPrefixDef>
    </encodingDesc>
  </teiHeader>
  <xi:include href="one.xml"/>
  <xi:include href="two.xml"/>
</teiCorpus>
