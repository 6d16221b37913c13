/** How trouble reaches the household: refusals of one request, and problems that stand until they are put right. */
@NullMarked
package org.mendcast.bridge.problem;

import org.jspecify.annotations.NullMarked;
