<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-multifit">
    <comment>MultiFit session</comment>
    <icon name="multifit"/>
    <glob pattern="*.multifit"/>
  </mime-type>
</mime-info>
