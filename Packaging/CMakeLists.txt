set(documents "${CMAKE_INSTALL_DATADIR}/doc/stress-recovery")
install(FILES copyright "${PROJECT_SOURCE_DIR}/LICENSE" DESTINATION "${documents}")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs" "${PROJECT_SOURCE_DIR}/Data" DESTINATION "${documents}"
  PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME stress-recovery)
set(CPACK_PACKAGE_CONTACT "The StressRecovery developers" CACHE STRING "The maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "pressure, stress and wall loads from measured velocity")
set(CPACK_PACKAGE_DESCRIPTION "A ParaView plugin for 4D-flow MRI, PIV and CFD data, with its Python package,
the command stress-recovery, and the C library libsve.
The source is under the BSD licence. The binaries link to CHOLMOD and UMFPACK,
so the GPL, version 2 or later, binds whoever passes them on.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# dpkg-shlibdeps adds the shared libraries, those of the file formats among them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3-paraview, python3-numpy, python3-matplotlib")
# Pictures without a display, ParaView's toolbar icons, and a fast BLAS.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "xvfb, xauth, libgl1-mesa-dri, libqt5svg5, libopenblas0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-xarray)
include(CPack)
