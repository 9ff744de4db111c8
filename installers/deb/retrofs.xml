<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-apple2-disk-image">
    <comment>Apple II disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic>
      <match type="string" offset="0" value="WOZ1\xff\n\r\n"/>
      <match type="string" offset="0" value="WOZ2\xff\n\r\n"/>
      <match type="string" offset="0" value="2IMG"/>
    </magic>
    <glob pattern="*.dsk"/>
    <glob pattern="*.d13"/>
    <glob pattern="*.nb2"/>
    <glob pattern="*.woz"/>
    <glob pattern="*.2mg"/>
    <!-- Other programs use these endings too, and keep the first claim to them. -->
    <glob pattern="*.do" weight="40"/>
    <glob pattern="*.po" weight="40"/>
    <glob pattern="*.nib" weight="40"/>
  </mime-type>
  <mime-type type="application/x-amstrad-cpc-disk-image">
    <comment>Amstrad CPC disc image</comment>
    <generic-icon name="media-floppy"/>
    <magic>
      <match type="string" offset="0" value="MV - CPC"/>
      <match type="string" offset="0" value="EXTENDED CPC DSK"/>
    </magic>
    <glob pattern="*.dsk"/>
    <glob pattern="*.edsk"/>
  </mime-type>
</mime-info>
