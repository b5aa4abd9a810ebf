/** What each cluster does to a fit by least squares or 2SLS: CV2, CV3 and leverage. */
package econboot.iv.clusters;
