<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-weft+json">
    <comment>Weft material</comment>
    <sub-class-of type="application/json"/>
    <icon name="weft"/>
    <glob pattern="*.material.json" weight="60"/>
    <glob pattern="*.instance.json" weight="60"/>
    <glob pattern="*.subgraph.json" weight="60"/>
  </mime-type>
  <mime-type type="application/x-materialx+xml">
    <comment>MaterialX document</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.mtlx"/>
  </mime-type>
</mime-info>
