import { guid } from "../models/small-model.ts";

/** Lines for `smallModel` that take each of the IFC4 dialect's special forms. */
export const AWKWARD_IFC4 = [
  `#800=IFCOPENINGELEMENT('${guid("second")}',#5,$,$,$,$,$,$,$);`,
  `#801=IFCRELVOIDSELEMENT('${guid("voids")}',#5,$,$,#75,#800);`,
  "#802=IFCINDEXEDPOLYGONALFACEWITHVOIDS((1,2,3),((4,5,6),(7,8,9,10)));",
  "#803=IFCBSPLINESURFACEWITHKNOTS(1,1,((#6,#42),(#42,#6),(#6,#6)),.UNSPECIFIED.,.F.,.F.,.U.,(2,3),(2,2),(0.,1.),(0.,1.),.UNSPECIFIED.);",
  "#804=IFCSTRUCTURALLOADCONFIGURATION($,(#805),((1.,2.)));",
  "#805=IFCSTRUCTURALLOADTEMPERATURE($,1.,$,$);",
  "#806=IFCTEXTUREVERTEXLIST(((0.,1.),(2.,3.)));",
  "#807=IFCPOSTALADDRESS($,$,$,$,('1 High Street','Old Town'),$,$,$,$,$);",
  `#808=IFCBLOBTEXTURE(.T.,.F.,$,$,('a','b'),'PNG',"089504E");`,
  `#809=IFCPIXELTEXTURE(.T.,.F.,$,$,$,2,1,1,("0FF","000"));`,
  "#810=IFCINDEXEDPOLYCURVE(#816,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),$);",
  `#811=IFCPROPERTYSET('${guid("setInSet")}',#5,'Extra',$,(#812));`,
  "#812=IFCPROPERTYSINGLEVALUE('n',$,IFCREAL(1.),$);",
  `#813=IFCRELDEFINESBYPROPERTIES('${guid("bySet")}',#5,$,$,(#14,#75),IFCPROPERTYSETDEFINITIONSET((#811)));`,
  "#814=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#11,$,.MODEL_VIEW.,$);",
  "#815=IFCMIRROREDPROFILEDEF(.AREA.,$,#36,*,$);",
  "#816=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.),(2.,1.),(1.,2.)));",
];
