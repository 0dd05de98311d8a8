<fvLib xmlns="http://www.tei-c.org/ns/1.0">
  <fs xml:id="Np" type="noun"><f name="num"><symbol value="pl"/></f></fs>
  <fs xml:id="Vp" type="verb"><f name="num"><symbol value="pl"/></f></fs>
  <fs xml:id="X" type="noun"><f name="num"><vAlt><symbol value="sg"/><symbol value="pl"/></vAlt></f></fs>
</fvLib>
