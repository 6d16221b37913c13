/** Who belongs to a group: keys, certificates, invitations and removals. */
@NullMarked
package org.mendcast.engine.trust;

import org.jspecify.annotations.NullMarked;
