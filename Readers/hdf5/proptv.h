/* The HDF5 reader hands proPTV's files on to this format. */
#ifndef SVE_READERS_HDF5_PROPTV_H
#define SVE_READERS_HDF5_PROPTV_H

#include "format.h"
#include "hdf5/sets.h"

bool sve_is_proptv(const sve_hdf5_file *file);
/* Opens the file, and changes the recording's format. */
sve_status sve_open_proptv(sve_context *context, sve_hdf5_file *file, sve_recording *recording);

#endif
