<?xml version="1.0"?>
<!-- Eight fuel pins round a water hole, in a reflecting box. pin-lattice.mcnp is the same model. -->
<model>
  <materials>
    <material id="1" name="oxide"/>
    <material id="2" name="zircaloy"/>
    <material id="3" name="water"/>
  </materials>
  <geometry>
    <cell id="1" name="fuel" material="1" region="-1" universe="1"/>
    <cell id="2" name="clad" material="2" region="1 -2" universe="1"/>
    <cell id="3" name="coolant" material="3" region="2" universe="1"/>
    <cell id="4" name="hole" material="3" universe="2"/>
    <cell id="5" name="bundle" fill="2000" region="11 -12 13 -14 15 -16"/>

    <lattice id="2000">
      <dimension>3 3</dimension>
      <lower_left>-1.89 -1.89</lower_left>
      <pitch>1.26 1.26</pitch>
      <universes>
        1 1 1
        1 2 1
        1 1 1
      </universes>
    </lattice>

    <surface id="1" type="z-cylinder" coeffs="0 0 0.41"/>
    <surface id="2" type="z-cylinder" coeffs="0 0 0.475"/>
    <surface id="11" type="x-plane" coeffs="-1.89" boundary="reflective"/>
    <surface id="12" type="x-plane" coeffs="1.89" boundary="reflective"/>
    <surface id="13" type="y-plane" coeffs="-1.89" boundary="reflective"/>
    <surface id="14" type="y-plane" coeffs="1.89" boundary="reflective"/>
    <surface id="15" name="bottom" type="z-plane" coeffs="0" boundary="vacuum"/>
    <surface id="16" name="top" type="z-plane" coeffs="2" boundary="vacuum"/>
  </geometry>
</model>
