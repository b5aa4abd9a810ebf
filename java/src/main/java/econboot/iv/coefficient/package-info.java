/** Tests of the value of a coefficient, one to a class, with their confidence sets. */
package econboot.iv.coefficient;
