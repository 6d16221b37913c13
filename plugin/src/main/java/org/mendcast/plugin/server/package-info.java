/** Finds Jellyfin and Emby, signs in, and adds the bridge as their tuner and guide. */
@NullMarked
package org.mendcast.plugin.server;

import org.jspecify.annotations.NullMarked;
