/** Tests of overidentification and exogeneity, one to a class. */
package econboot.iv.specification;
