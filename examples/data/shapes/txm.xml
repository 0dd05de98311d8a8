<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:txm="http://textometrie.org/1.0">
  <text>
    <s>
      <w id="w1"><txm:form>Les</txm:form><txm:ana type="#frpos">DET</txm:ana><txm:ana type="#frlemma">le</txm:ana></w>
      <w id="w2"><txm:form>loutres</txm:form><txm:ana type="#frpos">NOM</txm:ana><txm:ana type="#frlemma">loutre</txm:ana></w>
      <w id="w3"><txm:form>nagent</txm:form><txm:ana type="#frpos">VER</txm:ana><txm:ana type="#frlemma">nager</txm:ana></w>
    </s>
  </text>
</TEI>
