/** Keeps names from the air, from tuners and from servers as plain text in every document. */
@NullMarked
package org.mendcast.plugin.text;

import org.jspecify.annotations.NullMarked;
