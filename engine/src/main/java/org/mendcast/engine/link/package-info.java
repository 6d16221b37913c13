/** What repair needs of the group: authenticated datagrams to and from members. */
@NullMarked
package org.mendcast.engine.link;

import org.jspecify.annotations.NullMarked;
