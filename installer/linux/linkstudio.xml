<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-linkstudio">
    <comment>LinkStudio design</comment>
    <sub-class-of type="application/json"/>
    <icon name="linkstudio"/>
    <glob pattern="*.linkstudio"/>
  </mime-type>
</mime-info>
