/** The linear model, factorised once: its checks, and the moments that all procedures share. */
package econboot.iv.model;
