/** What several bootstraps of a linear model share. */
package econboot.iv.draws;
