<fs xmlns="http://www.tei-c.org/ns/1.0" type="Entry">
  <f name="first">
    <fs type="Mixed.Not">
      <f name="value">
        <fs>
          <f name="a"><symbol value="x"/></f>
          <f name="b"><string>x</string></f>
          <f name="c"><numeric value="1/3"/></f>
        </fs>
      </f>
    </fs>
  </f>
  <f name="others">
    <vColl>
      <fs type="Pos.Verb">
        <f name="value"><fs type="Agr"/></f>
      </fs>
      <fs type="Token.Punct">
        <f name="value"><string>.</string></f>
      </fs>
      <fs type="Token.Wide">
        <f name="value"><numeric value="18446744073709551616"/></f>
      </fs>
    </vColl>
  </f>
  <f name="set"><vColl org="set"/></f>
</fs>