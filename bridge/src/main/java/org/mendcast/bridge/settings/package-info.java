/** Every setting, as a key in the settings file, a flag and a variable. */
@NullMarked
package org.mendcast.bridge.settings;

import org.jspecify.annotations.NullMarked;
