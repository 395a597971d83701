<?xml version="1.0"?>
<!-- Fire water supply: a fault tree in Open-PSA -->
<!-- Either pump can feed the main, and both draw on one tank. The rates are per hour, and are made up. -->
<opsa-mef>
  <define-fault-tree name="FireWater">
    <define-gate name="NoWater">
      <and><gate name="ElectricLine"/><gate name="DieselLine"/></and>
    </define-gate>
    <define-gate name="ElectricLine">
      <or><basic-event name="Tank"/><basic-event name="Grid"/><basic-event name="ElectricPump"/></or>
    </define-gate>
    <define-gate name="DieselLine">
      <or><basic-event name="Tank"/><basic-event name="DieselStart"/><basic-event name="DieselPump"/></or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="Tank">
      <exponential><float value="1e-7"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="Grid">
      <exponential><float value="1e-5"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="ElectricPump">
      <exponential><float value="3e-6"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="DieselStart"><float value="0.02"/></define-basic-event>
    <define-basic-event name="DieselPump">
      <exponential><float value="8e-6"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
