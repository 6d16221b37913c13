/** Which members to link to: sampling, clustering and hubs. */
@NullMarked
package org.mendcast.engine.group;

import org.jspecify.annotations.NullMarked;
