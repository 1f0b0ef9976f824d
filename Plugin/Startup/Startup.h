#ifndef sve_Startup_h
#define sve_Startup_h

namespace sve
{
/** Tells ParaView of the folders python/ and macros/ beside the plugin's library, wherever that now is. */
void AnnounceScripts();
} // namespace sve

#endif
