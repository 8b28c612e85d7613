package io.cardlane.acquirer.cybersource;

import io.cardlane.acquirer.Text;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a region's name, as VTEX's checkout sends it, into its ISO 3166-2 code. */
final class Regions {
  private static final Set<String> WITHOUT_REGIONS = Set.of("BO", "CR", "DO", "GT", "PR", "SV");
  private static final Map<String, Map<String, String>> CODES =
      Map.of(
          "CL",
          names(
              """
              AI aysen, AI aisen, AN antofagasta, AP arica, AR araucania, AT atacama, BI biobio,
              BI bio bio, CO coquimbo, LI higgins, LI ohiggins, LL los lagos, LR los rios,
              MA magallanes, ML maule, NB nuble, RM metropolitana, TA tarapaca, VS valparaiso
              """),
          "CO",
          names(
              """
              AMA amazonas, ANT antioquia, ARA arauca, ATL atlantico, BOL bolivar, BOY boyaca,
              CAL caldas, CAQ caqueta, CAS casanare, CAU cauca, CES cesar, CHO choco, COR cordoba,
              CUN cundinamarca, DC bogota, GUA guainia, GUV guaviare, HUI huila, LAG guajira,
              MAG magdalena, MET meta, NAR narino, NSA norte de santander, PUT putumayo,
              QUI quindio, RIS risaralda, SAN santander, SAP san andres, SUC sucre, TOL tolima,
              VAC valle del cauca, VAU vaupes, VID vichada
              """),
          "EC",
          names(
              """
              A azuay, B bolivar, C carchi, D orellana, E esmeraldas, F canar, G guayas,
              H chimborazo, I imbabura, L loja, M manabi, N napo, O el oro, P pichincha,
              R los rios, S morona santiago, SD santo domingo, SE santa elena, T tungurahua,
              U sucumbios, W galapagos, X cotopaxi, Y pastaza, Z zamora chinchipe
              """),
          "MX",
          names(
              """
              AGU aguascalientes, BCN baja california, BCS baja california sur, CAM campeche,
              CHH chihuahua, CHP chiapas, CMX ciudad de mexico, CMX distrito federal, CMX cdmx,
              COA coahuila, COL colima, DUR durango, GRO guerrero, GUA guanajuato, HID hidalgo,
              JAL jalisco, MEX mexico, MIC michoacan, MOR morelos, NAY nayarit, NLE nuevo leon,
              OAX oaxaca, PUE puebla, QUE queretaro, ROO quintana roo, SIN sinaloa,
              SLP san luis potosi, SON sonora, TAB tabasco, TAM tamaulipas, TLA tlaxcala,
              VER veracruz, YUC yucatan, ZAC zacatecas
              """),
          "PA",
          names(
              """
              1 bocas del toro, 10 panama oeste, 2 cocle, 3 colon, 4 chiriqui, 5 darien, 6 herrera,
              7 los santos, 8 panama, 9 veraguas, EM embera, KY guna yala, KY kuna yala, NB ngobe,
              NB ngabe
              """),
          "PE",
          names(
              """
              AMA amazonas, ANC ancash, APU apurimac, ARE arequipa, AYA ayacucho, CAJ cajamarca,
              CAL callao, CUS cusco, CUS cuzco, HUC huanuco, HUV huancavelica, ICA ica, JUN junin,
              LAL la libertad, LAM lambayeque, LIM lima, LMA lima metropolitana, LOR loreto,
              MDD madre de dios, MOQ moquegua, PAS pasco, PIU piura, PUN puno, SAM san martin,
              TAC tacna, TUM tumbes, UCA ucayali
              """));

  private Regions() {}

  /** Empty where the country takes none. A name that is not known is passed on. */
  static String code(String country, String region) {
    if (WITHOUT_REGIONS.contains(country)) {
      return "";
    }
    String words = " " + Text.plain(region, 200).toLowerCase(Locale.ROOT) + " ";
    // The longest name wins, so that "Baja California Sur" is not taken for "Baja California".
    return CODES.getOrDefault(country, Map.of()).entrySet().stream()
        .filter(name -> words.contains(" " + name.getKey() + " "))
        .max(Comparator.comparingInt(name -> name.getKey().length()))
        .map(Map.Entry::getValue)
        .orElse(Text.clip(region, 20));
  }

  /** Each item is a code and the words that tell its region from the country's others. */
  private static Map<String, String> names(String items) {
    return Stream.of(items.split(",", -1))
        .map(item -> item.strip().split(" ", 2))
        .collect(Collectors.toUnmodifiableMap(item -> item[1], item -> item[0]));
  }
}
