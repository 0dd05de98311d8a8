<spanList>
  <span from="0" to="4"><fs type="word"><f name="num"><symbol value="pl"/></f></fs></span>
  <span from="5" to="9"><fs><f name="num"><symbol value="du"/></f></fs></span>
</spanList>
