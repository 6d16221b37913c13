/** What the module's HTTP clients share. */
@NullMarked
package org.mendcast.plugin.fetch;

import org.jspecify.annotations.NullMarked;
