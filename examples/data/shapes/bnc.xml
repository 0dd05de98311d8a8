<bncDoc>
  <wtext>
    <p>
      <s n="1"><w c5="NN2" hw="otter" pos="SUBST">Otters</w><c c5="PUN">, </c><w c5="NN2" hw="heron" pos="SUBST">herons </w><w c5="VVB" hw="wait" pos="VERB">wait</w><c c5="PUN">.</c></s>
    </p>
  </wtext>
</bncDoc>
