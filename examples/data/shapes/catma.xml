<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <encodingDesc>
      <fsdDecl>
        <fsDecl type="T1">
          <fsDescr>Event</fsDescr>
          <fDecl name="catma_displaycolor"><vRange><string>-256</string></vRange></fDecl>
        </fsDecl>
        <fsDecl type="T2" baseTypes="T1">
          <fsDescr>Motion</fsDescr>
          <fDecl name="catma_displaycolor"><vRange><string>-65536</string></vRange></fDecl>
        </fsDecl>
      </fsdDecl>
    </encodingDesc>
  </teiHeader>
  <text>
    <body>
      <ab type="catma">
        <seg ana="#a1"><ptr target="catma://story#char=0,16" type="inclusion"/></seg>
        <ptr target="catma://story#char=16,22" type="inclusion"/>
        <seg ana="#a2"><ptr target="catma://story#char=22,29" type="inclusion"/></seg>
      </ab>
    </body>
    <fs xml:id="a1" type="T1"><f name="catma_displaycolor"><string>-256</string></f></fs>
    <fs xml:id="a2" type="T2"><f name="catma_displaycolor"><string>-65536</string></f></fs>
  </text>
</TEI>
