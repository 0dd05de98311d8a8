<?xml version="1.0" encoding="UTF-8"?>
<fvLib xmlns="http://www.tei-c.org/ns/1.0">
  <fs type="Adverb" n="PlainTag::Adverb()"/>
  <fs type="Adverb"/>
</fvLib>
