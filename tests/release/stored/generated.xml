<fs xmlns="http://www.tei-c.org/ns/1.0" type="noun">
  <f name="lemma"><string>owl</string></f>
  <f name="rank"><numeric value="9"/></f>
  <f name="rare"><binary value="false"/></f>
  <f name="num"><symbol value="sg"/></f>
  <f name="senses">
    <vColl org="set">
      <symbol value="bird"/>
    </vColl>
  </f>
</fs>