<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-apple2-disk-image">
    <comment>Apple II disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic>
      <match type="string" offset="0" value="WOZ1\xff\n\r\n"/>
      <match type="string" offset="0" value="WOZ2\xff\n\r\n"/>
      <match type="string" offset="0" value="2IMG"/>
      <!-- The first block of a ProDOS volume's directory, in ProDOS order. -->
      <match type="string" offset="1024" value="\0\0\x03\0\xf0" mask="0xfffffffff0"/>
    </magic>
    <glob pattern="*.dsk"/>
    <glob pattern="*.d13"/>
    <glob pattern="*.nb2"/>
    <glob pattern="*.woz"/>
    <glob pattern="*.2mg"/>
    <glob pattern="*.2img"/>
    <glob pattern="*.hdv"/>
    <glob pattern="*.sdk"/>
    <!-- Translation files end in .po too. With equal weights, the content decides. -->
    <glob pattern="*.po"/>
    <!-- Other programs use these endings too, and keep the first claim to them. -->
    <glob pattern="*.do" weight="40"/>
    <glob pattern="*.nib" weight="40"/>
    <glob pattern="*.dc42" weight="40"/>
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
  <mime-type type="application/x-hfe-floppy-image">
    <comment>HFE floppy disk image</comment>
    <generic-icon name="media-floppy"/>
    <magic>
      <match type="string" offset="0" value="HXCPICFE"/>
    </magic>
    <glob pattern="*.hfe"/>
  </mime-type>

  <!-- The endings of files in a mount. -->
  <mime-type type="text/x-basic">
    <comment>BASIC program</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.bas"/>
    <glob pattern="*.int" weight="40"/>
  </mime-type>
  <mime-type type="text/x-asm">
    <comment>Assembler source</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.asm"/>
  </mime-type>
  <mime-type type="application/x-apple2-sectors">
    <comment>Apple II file, as whole sectors</comment>
    <generic-icon name="application-x-executable"/>
    <!-- Heavier than the .raw of cameras. -->
    <glob pattern="*.txt.raw" weight="60"/>
    <glob pattern="*.bas.raw" weight="60"/>
    <glob pattern="*.int.raw" weight="60"/>
    <glob pattern="*.bin.raw" weight="60"/>
    <glob pattern="*.stype"/>
    <glob pattern="*.atype"/>
    <glob pattern="*.btype"/>
  </mime-type>
  <mime-type type="application/x-apple2-binary">
    <comment>Apple II binary file</comment>
    <generic-icon name="application-x-executable"/>
    <glob pattern="*@[0-9A-F][0-9A-F][0-9A-F][0-9A-F].bin" case-sensitive="true" weight="60"/>
  </mime-type>
</mime-info>
