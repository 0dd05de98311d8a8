<fs xmlns="http://www.tei-c.org/ns/1.0" type="token" xml:id="t1">
  <f name="person"><numeric value="3"/></f>
  <f name="isRare"><binary value="true"/></f>
  <f name="note"><string> a &lt;b&gt; </string></f>
  <f name="of">
    <vColl>
      <symbol value="Gap"/>
      <fs type="Agreement">
        <f name="case">
          <vAlt>
            <symbol value="nom"/>
            <symbol value="ACC"/>
          </vAlt>
        </f>
      </fs>
      <numeric value="3"/>
      <numeric value="0.5"/>
      <fs type="name">
        <f name="text"><string>007</string></f>
      </fs>
    </vColl>
  </f>
  <f name="letters">
    <vColl org="set">
      <string>a</string>
      <string>ž</string>
    </vColl>
  </f>
  <f name="wide"><numeric value="1099511627776"/></f>
  <f name="any">
    <fs>
      <f name="n"><numeric value="1" max="2"/></f>
      <f name="t">x</f>
    </fs>
  </f>
</fs>