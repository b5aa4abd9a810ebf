/**
 * The product kernel, lanes, small matrices and their factorisations. Nothing here knows of models.
 */
package econboot.linalg;
