<ServerManagerConfiguration>
  <Part name="fluid surface">
    <RepresentationType subproxy="SVEFluidSurface" text="Fluid Surface" subtype="Surface"/>
    <SubProxy>
      <Proxy name="SVEFluidSurface" proxygroup="representations" proxyname="SVEFluidSurface"/>
      <ShareProperties subproxy="SurfaceRepresentation">
        <Exception name="Input"/>
        <Exception name="Visibility"/>
      </ShareProperties>
    </SubProxy>
  </Part>

  <ProxyGroup name="representations">
    <RepresentationProxy name="SVEFluidSurface" class="vtkSVEFluidSurfaceRepresentation"
      processes="client|renderserver|dataserver"
      base_proxygroup="representations" base_proxyname="SurfaceRepresentation"/>
    <Extension name="GeometryRepresentation"><Include name="fluid surface"/></Extension>
    <Extension name="StructuredGridRepresentation"><Include name="fluid surface"/></Extension>
    <Extension name="UniformGridRepresentation"><Include name="fluid surface"/></Extension>
  </ProxyGroup>
</ServerManagerConfiguration>
