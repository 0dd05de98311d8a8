<fsdDecl xmlns="http://www.tei-c.org/ns/1.0">
  <fsDecl type="Noun">
    <fDecl name="plural" optional="false">
      <vRange>
        <vAlt>
          <binary value="true"/>
          <binary value="false"/>
        </vAlt>
      </vRange>
    </fDecl>
  </fsDecl>
  <fsDecl type="Adverb">
    <fDecl name="tei-fs-placeholder">
      <fDescr>TEI requires a feature here. It is never used.</fDescr>
      <vRange>
        <vNot>
          <vLabel name="L1"/>
        </vNot>
      </vRange>
    </fDecl>
  </fsDecl>
</fsdDecl>
