<ServerManagerConfiguration>
  <!-- Properties that the filters share. Each proxy extends the one before it. -->
  <ProxyGroup name="sve_bases">
    <SourceProxy name="SVEFlowBase">
      <InputProperty name="Input" command="SetInputConnection" port_index="0">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="any-except-field" number_of_components="1" optional="1"/>
        <InputArrayDomain name="vectors" attribute_type="any-except-field" number_of_components="2,3"
          optional="1"/>
        <InputArrayDomain name="tensors" attribute_type="any-except-field" number_of_components="6,9"
          optional="1"/>
        <Documentation>
          Velocity data: an image, a grid, a mesh, or a collection of these.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Velocity" command="SetInputArrayToProcess" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="0;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="vectors" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The velocity, with 2 or 3 components. None finds it: the active or only vector array, one with a
          usual name, or scalars such as u, v and w.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Mask" command="SetInputArrayToProcess" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="1;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          An array that tells fluid from solid. On voxels, values between 0 and 1 are also taken as the part
          of the voxel that is fluid. Velocity that is NaN or blanked is never fluid.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="MaskThreshold" command="SetMaskThreshold"
        number_of_elements="1" default_values="0.5">
        <Documentation>
          Fluid is where the mask is at least this.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="InvertMask" command="SetInvertMask"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Fluid is where the mask is below the threshold.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Data">
        <Property name="Velocity"/>
        <Property name="Mask"/>
        <Property name="MaskThreshold"/>
        <Property name="InvertMask"/>
      </PropertyGroup>

      <IntVectorProperty name="LengthUnit" command="SetLengthUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="m"/>
          <Entry value="1" text="cm"/>
          <Entry value="2" text="mm"/>
          <Entry value="3" text="um"/>
        </EnumerationDomain>
        <Documentation>
          The unit of the data's coordinates. With all four units at their defaults, any consistent system
          works.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="VelocityUnit" command="SetVelocityUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="m/s"/>
          <Entry value="1" text="cm/s"/>
          <Entry value="2" text="mm/s"/>
        </EnumerationDomain>
        <Documentation>
          The unit of the velocity array.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="TimeUnit" command="SetTimeUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="s"/>
          <Entry value="1" text="ms"/>
        </EnumerationDomain>
        <Documentation>
          The unit of the data's times, and of Time Step.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="PressureUnit" command="SetPressureUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Pa"/>
          <Entry value="1" text="kPa"/>
          <Entry value="2" text="mmHg"/>
        </EnumerationDomain>
        <Documentation>
          The unit of pressures and stresses.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Units">
        <Property name="LengthUnit"/>
        <Property name="VelocityUnit"/>
        <Property name="TimeUnit"/>
        <Property name="PressureUnit"/>
      </PropertyGroup>

      <DoubleVectorProperty name="TimeStep" command="SetTimeStep"
        number_of_elements="1" default_values="0">
        <Documentation>
          The time between frames, for file series that only count 0, 1, 2. With 0 the data's own times are
          used.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Periodic" command="SetPeriodic"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          The frames are one cycle: the first follows the last, after the mean step.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Time">
        <Property name="TimeStep"/>
        <Property name="Periodic"/>
      </PropertyGroup>

      <IntVectorProperty name="UseRecordedSettings" command="SetUseRecordedSettings"
        number_of_elements="1" default_values="1" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Properties left at their default take the arrays, units, times and fluid that an estimator upstream
          has recorded.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="CacheSize" command="SetCacheSize"
        number_of_elements="1" default_values="512" panel_visibility="advanced">
        <Documentation>
          The memory for recent frames and results, in MiB. The frames that one solve needs are kept in any
          case.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Reuse">
        <Property name="UseRecordedSettings"/>
        <Property name="CacheSize"/>
      </PropertyGroup>

      <StringVectorProperty name="ErrorMessage" command="GetErrorMessage" information_only="1"
        panel_visibility="never">
        <Documentation>Why the latest update failed; empty if it did not.</Documentation>
      </StringVectorProperty>
    </SourceProxy>

    <SourceProxy name="SVEFluidBase" base_proxygroup="sve_bases" base_proxyname="SVEFlowBase">
      <DoubleVectorProperty name="Density" command="SetDensity"
        number_of_elements="1" default_values="1000">
        <Documentation>
          In kg/m^3, whatever the units of the data. 0 is Stokes flow.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="ViscosityModel" command="SetViscosityModel"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Newtonian"/>
          <Entry value="1" text="Array"/>
          <Entry value="2" text="Carreau-Yasuda"/>
          <Entry value="3" text="Power Law"/>
          <Entry value="4" text="Casson"/>
        </EnumerationDomain>
        <Documentation>
          A constant viscosity, one from an array, or a law of the shear rate g.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Viscosity" command="SetViscosity"
        number_of_elements="1" default_values="0.001">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="0"/>
        </Hints>
        <Documentation>
          The dynamic viscosity in Pa s, whatever the units of the data. Water has 0.001, blood about 0.0035.
        </Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="ViscosityArray" command="SetInputArrayToProcess" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="2;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="1"/>
        </Hints>
        <Documentation>
          The dynamic viscosity at each point or cell, in Pa s.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="ZeroShearViscosity" command="SetZeroShearViscosity"
        number_of_elements="1" default_values="0.056">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="2"/>
        </Hints>
        <Documentation>
          mu_0 in Pa s, of mu = mu_inf + (mu_0 - mu_inf) (1 + (lambda g)^a)^((n - 1) / a).
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="InfiniteShearViscosity" command="SetInfiniteShearViscosity"
        number_of_elements="1" default_values="0.00345">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="2"/>
        </Hints>
        <Documentation>
          mu_inf of the Carreau-Yasuda law, in Pa s.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="RelaxationTime" command="SetRelaxationTime"
        number_of_elements="1" default_values="1.902">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="2"/>
        </Hints>
        <Documentation>
          lambda of the Carreau-Yasuda law, in s.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="YasudaExponent" command="SetYasudaExponent"
        number_of_elements="1" default_values="1.25">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="2"/>
        </Hints>
        <Documentation>
          a of the Carreau-Yasuda law. 2 gives Carreau's law.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="CarreauIndex" command="SetCarreauIndex"
        number_of_elements="1" default_values="0.22">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="2"/>
        </Hints>
        <Documentation>
          n of the Carreau-Yasuda law.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="PowerLawConsistency" command="SetPowerLawConsistency"
        number_of_elements="1" default_values="0.017">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="3"/>
        </Hints>
        <Documentation>
          K in Pa s^n, of mu = K g^(n - 1).
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="PowerLawIndex" command="SetPowerLawIndex"
        number_of_elements="1" default_values="0.708">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="3"/>
        </Hints>
        <Documentation>
          n of the power law. Below 1 the fluid thins with shear.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="CassonViscosity" command="SetCassonViscosity"
        number_of_elements="1" default_values="0.00345">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="4"/>
        </Hints>
        <Documentation>
          mu_c in Pa s, of mu = (sqrt(mu_c) + sqrt(tau_y / g))^2.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="YieldStress" command="SetYieldStress"
        number_of_elements="1" default_values="0.005">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="ViscosityModel" value="4"/>
        </Hints>
        <Documentation>
          tau_y of Casson's law, in Pa.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="MinimumShearRate" command="SetMinimumShearRate"
        number_of_elements="1" default_values="0.01" panel_visibility="advanced">
        <Documentation>
          In 1/s. The power law and Casson's law never take a lower shear rate, which bounds the viscosity.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Fluid">
        <Property name="Density"/>
        <Property name="ViscosityModel"/>
        <Property name="Viscosity"/>
        <Property name="ViscosityArray"/>
        <Property name="ZeroShearViscosity"/>
        <Property name="InfiniteShearViscosity"/>
        <Property name="RelaxationTime"/>
        <Property name="YasudaExponent"/>
        <Property name="CarreauIndex"/>
        <Property name="PowerLawConsistency"/>
        <Property name="PowerLawIndex"/>
        <Property name="CassonViscosity"/>
        <Property name="YieldStress"/>
        <Property name="MinimumShearRate"/>
      </PropertyGroup>
    </SourceProxy>

    <SourceProxy name="SVEDynamicsBase" base_proxygroup="sve_bases" base_proxyname="SVEFluidBase">
      <IntVectorProperty name="TimeScheme" command="SetTimeScheme"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Central"/>
          <Entry value="1" text="Central 4"/>
          <Entry value="2" text="BDF1"/>
          <Entry value="3" text="BDF2"/>
          <Entry value="4" text="BDF2 Midpoint"/>
          <Entry value="5" text="Steady"/>
        </EnumerationDomain>
        <Documentation>
          How the velocity is differenced in time. Central suits noisy data, and Central 4 clean data. The BDF
          schemes look only backwards, except in the first frames. Data without time is steady.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Gravity" command="SetGravity"
        number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Documentation>
          An acceleration in m/s^2, in world axes.
        </Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="BodyForce" command="SetInputArrayToProcess" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="3;0;0;0;None"
        panel_visibility="advanced">
        <ArrayListDomain name="array_list" input_domain_name="vectors" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          A force per volume, in N/m^3.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="ReynoldsStress" command="SetInputArrayToProcess" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="4;0;0;0;None"
        panel_visibility="advanced">
        <ArrayListDomain name="array_list" input_domain_name="tensors" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          For the mean of a turbulent flow: the covariance of the velocity's fluctuations (XX YY ZZ XY YZ XZ),
          in the velocity unit squared.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="VoxelSize" command="SetVoxelSize"
        number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Documentation>
          If not zero, the velocity is first projected onto the measurement space of voxels with these edges,
          in the length unit.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Momentum Balance">
        <Property name="TimeScheme"/>
        <Property name="Gravity"/>
        <Property name="BodyForce"/>
        <Property name="ReynoldsStress"/>
        <Property name="VoxelSize"/>
      </PropertyGroup>

      <IntVectorProperty name="UseRecordedSettings" command="SetUseRecordedSettings"
        number_of_elements="1" default_values="0" panel_visibility="advanced" override="1">
        <BooleanDomain name="bool"/>
        <Documentation>
          Properties left at their default take the values that another estimator upstream has recorded.
        </Documentation>
      </IntVectorProperty>
    </SourceProxy>

    <SourceProxy name="SVEEstimatorBase" base_proxygroup="sve_bases" base_proxyname="SVEDynamicsBase">
      <IntVectorProperty name="Reference" command="SetReference"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Zero Mean"/>
          <Entry value="1" text="Point"/>
          <Entry value="2" text="Outlet Mean"/>
          <Entry value="3" text="Outlet Traction"/>
        </EnumerationDomain>
        <Documentation>
          Velocity gives the pressure only up to a constant in each connected region. Reference Pressure is
          its mean, its value at a point, or its mean over the main outlet. Outlet Traction imposes it all
          over that outlet.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="ReferencePoint" command="SetReferencePoint"
        number_of_elements="3" default_values="0 0 0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Reference" value="1"/>
        </Hints>
        <Documentation>
          A point in the fluid, in the data's coordinates.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="ReferencePressure" command="SetReferencePressure"
        number_of_elements="1" default_values="0">
        <Documentation>
          The pressure at the reference, in the pressure unit.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Pressure Level">
        <Property name="Reference"/>
        <Property name="ReferencePoint"/>
        <Property name="ReferencePressure"/>
      </PropertyGroup>

      <DoubleVectorProperty name="NoiseLevel" command="SetNoiseLevel"
        number_of_elements="1" default_values="0">
        <Documentation>
          The standard deviation of the velocity's noise, in the velocity unit. Above 0 it adds
          PressureUncertainty, at the cost of one solve for each noise sample.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="NoiseSamples" command="SetNoiseSamples"
        number_of_elements="1" default_values="128" panel_visibility="advanced">
        <Documentation>
          How many noisy copies of each frame are solved. With n of them the uncertainty is known to about 1 /
          sqrt(2 n) of itself.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Seed" command="SetSeed"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          The same seed gives the same noise samples.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Uncertainty">
        <Property name="NoiseLevel"/>
        <Property name="NoiseSamples"/>
        <Property name="Seed"/>
      </PropertyGroup>

      <IntVectorProperty name="LinearSolver" command="SetLinearSolver"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Direct"/>
          <Entry value="2" text="Iterative"/>
        </EnumerationDomain>
        <Documentation>
          Automatic chooses by the size of the problem, the number of frames and the free memory.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Solver">
        <Property name="LinearSolver"/>
      </PropertyGroup>

      <IntVectorProperty name="NumberOfFactorizations" command="GetNumberOfFactorizations"
        number_of_elements="1" default_values="0" information_only="1" panel_visibility="never">
        <Documentation>How often the filter has set up and factored a system.</Documentation>
      </IntVectorProperty>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
