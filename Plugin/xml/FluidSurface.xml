<!DOCTYPE ServerManagerConfiguration [<!ENTITY fluid_surface '
      <RepresentationType subproxy="SVEFluidSurface" text="Fluid Surface" subtype="Surface"/>
      <SubProxy>
        <Proxy name="SVEFluidSurface" proxygroup="representations" proxyname="SVEFluidSurface"/>
        <ShareProperties subproxy="SurfaceRepresentation">
          <Exception name="Input"/>
          <Exception name="Visibility"/>
        </ShareProperties>
      </SubProxy>
'>]>
<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <RepresentationProxy name="SVEFluidSurface" class="vtkSVEFluidSurfaceRepresentation"
      processes="client|renderserver|dataserver"
      base_proxygroup="representations" base_proxyname="SurfaceRepresentation"/>
    <Extension name="GeometryRepresentation">&fluid_surface;</Extension>
    <Extension name="StructuredGridRepresentation">&fluid_surface;</Extension>
    <Extension name="UniformGridRepresentation">&fluid_surface;</Extension>
  </ProxyGroup>
</ServerManagerConfiguration>
