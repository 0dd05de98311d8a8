<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="Agr">
    <fDecl name="plural">
      <vRange>
        <vAlt>
          <binary value="true"/>
          <binary value="false"/>
        </vAlt>
      </vRange>
    </fDecl>
  </fsDecl>
  <fsDecl type="Pos.Verb">
    <fDecl name="value" optional="false">
      <vRange><fs type="Agr"/></vRange>
    </fDecl>
  </fsDecl>
</fsdDecl>
