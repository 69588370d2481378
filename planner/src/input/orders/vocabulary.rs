//! What a heading can mean, in English or Spanish.

use std::collections::HashMap;

use crate::fields::{Access, CUSTOMER, Kind};
use crate::input::limits;
use crate::input::sheet::times::unit_minutes;
use crate::input::words::{fold, fold_case, is_listed, words};
use crate::model::Dimension::{self, Volume, Weight};
use crate::model::Product;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Column {
    Id,
    Name,
    /// The id where there is no other, and else the name.
    Customer,
    X,
    Y,
    Lat,
    Lon,
    /// Both in one cell.
    Position {
        lon_first: bool,
    },
    Service,
    /// Of the window at this position.
    Earliest(usize),
    Latest(usize),
    /// One or more in one cell.
    Windows(usize),
    Vehicles,
    /// Any other plain key of a customer.
    Key(&'static str, Kind),
    Date,
    Product(usize),
    /// What goes back of a product.
    Pickup(usize),
    /// Of an order line: which product, how much, and in what.
    Item,
    Quantity,
    Unit,
    /// A second column that names the item, such as its description.
    ItemName,
    /// Frozen, chilled or ambient.
    Class,
    Size(Dimension, Per),
    Address,
    Phone,
    Notes,
    /// Any other text for the driver.
    Text,
    Ignored,
}

/// What a weight or a volume on an order line is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Per {
    Item,
    Line,
    Unknown,
}

/// How sure it is that a heading means its column. A less sure one gives way to a surer, and to its own cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sureness {
    /// A synonym that other sheets use for other things, or a heading with more words around it.
    Likely,
    /// Sheets are in use that predate the working day, and have its headings for other things.
    WorkingDay,
    Certain,
    /// In the fleet file's `columns`.
    Named,
}

#[derive(Clone, Debug)]
pub struct Meaning {
    pub column: Column,
    pub sureness: Sureness,
    /// As the heading has it.
    pub unit: Option<String>,
}

/// A column, its own heading, the synonyms that are as certain, and those that are likely. Synonyms are folded, without
/// joining words, and have spaces between them.
#[rustfmt::skip]
const OWN: &[(Column, &str, &str, &str)] = &[
    (Column::Id, "id", "customerid clientid stopid customerno customernumber customercode code",
        "codigo cod clave identificador idcliente clienteid codcliente codigocliente nocliente ncliente nrocliente numerocliente custid custno clientcode account accountno accountnumber accountcode storeid shopid customerref customeraccount acct acctno shiptoparty shiptocode shiptoid"),
    (Column::Name, "name", "customername clientname stopname nombre",
        "nombrecliente nombrecomercial razonsocial establecimiento negocio tienda destinatario tercero shop shopname store storename company businessname accountname recipient consignee shiptoname"),
    (Column::Customer, "customer", "client cliente", ""),
    (Column::X, "x", "xkm xcoord", "coordenadax"),
    (Column::Y, "y", "ykm ycoord", "coordenaday"),
    (Column::Lat, "lat", "latitude latitud", "gpslat gpslatitude"),
    (Column::Lon, "lon", "lng long longitude longitud", "gpslon gpslng gpslongitude"),
    (Column::Position { lon_first: false }, "position", "",
        "coordinates coordinate coords location gps geo geolocation geometry wkt map maplink googlemaps latlon latlng latlong latitudelongitude coordenadas coordenada coordenadasgps gpscoordinates ubicacion ubicaciongps posicion localizacion geolocalizacion mapa latitudlongitud"),
    (Column::Position { lon_first: true }, "lon_lat", "", "lnglat longlat longitudelatitude longitudlatitud"),
    (Column::Service, "service_minutes", "service servicemin servicemins servicetime servicetimemin servicetimeminutes",
        "serviceduration duration stoptime stopduration unloading unloadingtime unloadtime dwell dwelltime servicio tiemposervicio minutosservicio duracion duracionservicio descarga tiempodescarga descargue tiempodescargue tiempoatencion tiempoparada tiempoentrega"),
    (Column::Earliest(0), "earliest", "earliesttime earliestarrival windowstart timewindowstart opens readytime",
        "from start starttime timefrom open opening opentime openingtime opensat notbefore windowfrom timewindowfrom twfrom windowopen windowopens twstart deliverfrom deliveryfrom deliverystart deliverywindowstart earliestdelivery desde inicio abre apertura horainicio horainicial horadesde horaapertura horaminima ventanainicio inicioventana ventanadesde horarioinicio horariodesde horarioapertura entregadesde recibedesde apartir"),
    (Column::Latest(0), "latest", "latesttime latestarrival windowend timewindowend closes duetime deadline",
        "to until end endtime timeto close closing closetime closingtime closesat notafter by due dueby deliverby deliverto deliveryto deliveryend windowto timewindowto twto windowclose windowcloses twend deliverywindowend latestdelivery hasta fin cierra cierre limite horafin horafinal horahasta horacierre horamaxima horalimite ventanafin finventana ventanahasta horariofin horariohasta horariocierre entregahasta recibehasta antes"),
    (Column::Windows(0), "windows", "",
        "window timewindow timewindows deliverywindow deliverywindows hours openinghours deliveryhours slot timeslot deliveryslot ventana ventanas ventanahoraria ventanahorario ventanatiempo ventanaentrega horario horarios horarioentrega horariorecepcion horariorecibo horarioatencion franja franjahoraria"),
    (Column::Vehicles, "vehicles", "", "allowedvehicles vehiculos camiones vehiculospermitidos camionespermitidos"),
    (Column::Date, "date", "", "fecha"),
    (Column::Item, "product", "", "item sku productid productcode productname itemcode article producto articulo referencia codigoproducto codproducto nombreproducto stockcode itemno itemid itemname productservice material codarticulo codigoarticulo lineitemsku lineitemname description descripcion"),
    (Column::Quantity, "quantity", "", "qty units amount quantityordered orderedqty orderqty cantidad cant unidades cantidadpedida qtyordered ordered lineitemquantity cases crates boxes uds cajas canastillas pieces pcs parcels packages piezas bultos paquetes"),
    (Column::Unit, "unit", "", "uom unitmeasure unidad unidadmedida um udmedida und salesunit unitsale pack packsize formato presentacion"),
    (Column::Class, "temperature_class", "",
        "temperature temp tempclass temperaturezone tempzone temperaturegroup tempgroup temperatureregime temperaturecategory storage storageclass storagetype storagetemp storagetemperature storagecondition storageconditions temperatura clasetemperatura tipotemperatura conservacion tipoconservacion almacenamiento cadenafrio"),
    (Column::Size(Weight, Per::Item), "unit_weight", "", "itemweight weighteach weightperunit weightperitem caseweight weightpercase unitkg kgeach kgperunit pesounitario pesounit pesounidad pesoporunidad"),
    (Column::Size(Weight, Per::Line), "line_weight", "", "totalweight weighttotal extendedweight extweight totalkg linekg pesototal pesolinea"),
    (Column::Size(Weight, Per::Unknown), "weight", "", "grossweight wt kg kgs kilos peso pesobruto"),
    (Column::Size(Volume, Per::Item), "unit_volume", "", "itemvolume volumeeach volumeperunit volumeperitem casevolume casecube unitcube volumenunitario volumenunit volumenunidad volumenporunidad"),
    (Column::Size(Volume, Per::Line), "line_volume", "", "totalvolume volumetotal extendedvolume extvolume extendedcube extcube linecube totalcube totalm3 volumentotal volumenlinea"),
    (Column::Size(Volume, Per::Unknown), "volume", "", "vol cube m3 cbm volumen cubicaje"),
    (Column::Address, "address", "", "street streetaddress addressline deliveryaddress shippingaddress shipto shiptoaddress branch sucursal direccion direccionentrega domicilio dir"),
    (Column::Phone, "phone", "", "telephone tel mobile cell cellphone phonenumber phoneno contactphone contactnumber telefono telefonocontacto telf tlf celular cel movil whatsapp"),
    (Column::Notes, "notes", "", "note comment comments remark remarks instructions deliverynotes deliveryinstructions nota notas observacion observaciones obs comentario comentarios instrucciones indicaciones"),
    (Column::Text, "text", "",
        "zip zipcode postcode postalcode codigopostal cp zone zona floor piso door doorcode gatecode order orderid orderno ordernumber po ponumber invoice invoiceno invoicenumber ref reference pedido nopedido npedido numeropedido idpedido orden factura nofactura remision nit cedula rut ruc cif nif rfc taxid vat fax route ruta line linea no n nro numero row"),
    (Column::Ignored, "ignore", "", ""),
];

/// Those, and then the keys that need no column of their own kind.
fn fields() -> impl Iterator<Item = (Column, &'static str, &'static str, &'static str)> {
    let plain =
        CUSTOMER.fields.iter().filter(|field| matches!(field.access, Access::Plain { .. })).map(|field| field.key);
    let others = plain.filter(|key| OWN.iter().all(|own| own.1 != key.name));
    OWN.iter().copied().chain(others.map(|key| (Column::Key(key.name, key.kind), key.name, "", key.synonyms)))
}

/// What goods are counted in.
const UNITS: &str = "kg kgs kilo kilos kilogram kilograms kilogramos g gr lb lbs libras t ton tons tonnes toneladas l lt lts litre litres liter liters litro litros ml gal u un und unds unid ud uds unit units unidad unidades ea each pc pcs piece pieces piezas box boxes caja cajas cj crate crates canasta canastas canastilla canastillas case cases bag bags bolsa bolsas sack sacks saco sacos bulto bultos tray trays bandeja bandejas pack packs paquete paquetes pallet pallets palet palets estiba estibas dozen docena docenas bottle bottles botella botellas";
const ORDER_WORDS: &str = "qty quantity demand order ordered cant cantidad demanda pedido";
const PICKUP_WORDS: &str = "pickup collect to_collect to_pick_up recoger a_recoger recogida";
const MONEY_WORDS: &str = "price cost value total usd eur gbp cop mxn precio costo coste valor importe";

/// As a status, or as the heading of a mark, a date or a reason.
const NOT_TO_DELIVER: &str = "cancel cancelled canceled cancellation void voided refund refunded partiallyrefunded chargeback reversed declined rejected failed expired deleted restocked hold onhold credithold blocked donotdeliver donotship nodelivery noentregar localpickup storepickup customerpickup willcall clickandcollect clickcollect return returned creditnote creditmemo delivered quote draft cancelado cancelada cancelacion anulado anulada reembolsado reembolsada rechazado rechazada retenido bloqueado devolucion devuelto abono notacredito notadecredito entregado cotizacion";
/// Such a heading may have one of these too, as in "Cancelled at".
const OF_A_MARK: &str = "is at on date reason amount qty quantity fecha motivo";

impl Column {
    /// The heading that it has in our own sheets.
    pub fn heading(self) -> String {
        let own = |column| fields().find(|field| field.0 == column).map_or("", |field| field.1);
        match self {
            Self::Earliest(window @ 1..) => format!("earliest_{}", window + 1),
            Self::Latest(window @ 1..) => format!("latest_{}", window + 1),
            Self::Windows(_) => own(Self::Windows(0)).into(),
            column => own(column).into(),
        }
    }

    pub fn of_the_working_day() -> impl Iterator<Item = Self> {
        let further_windows = (1..limits::WINDOWS).flat_map(|window| [Self::Earliest(window), Self::Latest(window)]);
        let keys = fields().map(|field| field.0).filter(|column| matches!(column, Self::Key(..)));
        [Self::Windows(0), Self::Vehicles].into_iter().chain(keys).chain(further_windows)
    }

    pub fn is_a_window(self) -> bool {
        matches!(self, Self::Earliest(_) | Self::Latest(_) | Self::Windows(_))
    }

    pub fn is_of_the_position(self) -> bool {
        matches!(self, Self::X | Self::Y | Self::Lat | Self::Lon | Self::Position { .. })
    }

    /// Whether it means something only on an order line.
    pub fn is_of_a_line(self) -> bool {
        matches!(self, Self::Item | Self::ItemName | Self::Class | Self::Quantity | Self::Unit | Self::Size(..))
    }

    /// Whether it is only for people to read.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Address | Self::Phone | Self::Notes | Self::Text)
    }

    /// The same end of another window. Any other column is only a first one.
    fn of_window(self, window: usize) -> Option<Self> {
        match self {
            _ if window >= limits::WINDOWS => None,
            Self::Earliest(_) => Some(Self::Earliest(window)),
            Self::Latest(_) => Some(Self::Latest(window)),
            Self::Windows(_) => Some(Self::Windows(window)),
            column => column.is_text().then_some(if window == 0 { column } else { Self::Text }),
        }
    }
}

pub struct Vocabulary<'a> {
    exact_products: HashMap<&'a str, usize>,
    /// By [`fold_case`]. Of two products that fold alike, neither can be meant.
    sure: HashMap<String, Option<(Column, Sureness)>>,
    /// By [`fold`], with and without joining words.
    likely: HashMap<String, Option<Column>>,
    named: HashMap<String, Column>,
    /// Of an order line that names none.
    pub default_product: Option<usize>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(products: &'a [Product]) -> Self {
        let (mut sure, mut likely) = (HashMap::new(), HashMap::new());
        for (number, product) in products.iter().enumerate() {
            let column = Column::Product(number);
            sure.entry(fold_case(&product.id))
                .and_modify(|found| *found = None)
                .or_insert(Some((column, Sureness::Certain)));
            for word in PICKUP_WORDS.split(' ') {
                let sureness = if word == "pickup" { Sureness::Certain } else { Sureness::Likely };
                for heading in [format!("{word}_{}", product.id), format!("{}_{word}", product.id)] {
                    sure.entry(fold_case(&heading)).or_insert(Some((Column::Pickup(number), sureness)));
                    likely.entry(fold(&heading)).or_insert(Some(Column::Pickup(number)));
                }
                // "Empty cages to collect", where that is what the product is counted in.
                let unit = product.unit.as_ref().filter(|unit| fold(unit).contains(&fold(&product.id)));
                for name in unit.cloned().into_iter().chain([format!("{}s", product.id)]) {
                    for heading in [format!("{word} {name}"), format!("{name} {word}")] {
                        likely.entry(fold(&heading)).or_insert(Some(Column::Pickup(number)));
                    }
                }
            }
            for key in [fold(&product.id), words(&product.id).concat()] {
                likely
                    .entry(key)
                    .and_modify(|found: &mut Option<_>| *found = found.filter(|&found| found == column))
                    .or_insert(Some(column));
            }
        }
        for (column, own, certain, others) in fields() {
            if !certain.is_empty() {
                sure.insert(fold(own), Some((column, Sureness::Certain)));
            }
            for synonym in certain.split_whitespace() {
                sure.entry(synonym.into()).or_insert(Some((column, Sureness::Certain)));
            }
            let own = Some(fold(own)).filter(|_| column != Column::Ignored);
            for synonym in
                [certain, others].iter().flat_map(|list| list.split_whitespace()).map(String::from).chain(own)
            {
                likely.entry(synonym).or_insert(Some(column));
            }
        }
        let first_window = [("earliest1", Column::Earliest(0)), ("latest1", Column::Latest(0))];
        for (heading, column) in first_window {
            sure.entry(heading.into()).or_insert(Some((column, Sureness::Certain)));
        }
        for column in Column::of_the_working_day() {
            sure.entry(fold(&column.heading())).or_insert(Some((column, Sureness::WorkingDay)));
        }
        let exact_products = products.iter().zip(0..).map(|(product, number)| (product.id.as_str(), number)).collect();
        Self { exact_products, sure, likely, named: HashMap::new(), default_product: None }
    }

    /// Has `heading` stand for `meaning`, which is a product's id or a column's own heading. Fails with the latter.
    pub fn name(&mut self, heading: &str, meaning: &str) -> Result<(), Vec<&'static str>> {
        let column = match self.meaning(meaning) {
            _ if is_listed(&fold(meaning), "ignore ignored ignorar") => Column::Ignored,
            Some(meaning) => meaning.column,
            None => return Err(fields().map(|field| field.1).collect()),
        };
        self.named.insert(fold(heading), column);
        Ok(())
    }

    pub fn meaning(&self, heading: &str) -> Option<Meaning> {
        let (bare, bracketed) = split_brackets(heading);
        let found = |column, sureness| Some(Meaning { column, sureness, unit: None });
        if let Some(&column) = self.named.get(&fold(heading)).filter(|_| !heading.is_empty()) {
            return Some(Meaning { column, sureness: Sureness::Named, unit: bracketed.map(String::from) });
        }
        match (self.sure.get(&fold_case(heading)).copied().flatten(), self.exact_products.get(heading)) {
            _ if heading.is_empty() => None,
            (None | Some((Column::Product(_), _)), Some(&product)) => {
                found(Column::Product(product), Sureness::Certain)
            }
            (Some((column, sureness)), _) => found(column, sureness),
            _ => self
                .look_up(&words(heading))
                .or(self.likely.get(&fold(heading)).copied().flatten())
                .map_or_else(|| self.with_more_words(bare, bracketed), |column| found(column, Sureness::Likely)),
        }
    }

    /// The product that a cell of an order line names, or [`Column::Ignored`].
    pub fn item(&self, text: &str) -> Option<Column> {
        let exact = self.exact_products.get(text).map(|&product| Column::Product(product));
        let is_item = |column: &Column| matches!(column, Column::Product(_) | Column::Ignored);
        // "milk (skimmed)" may be another product than "milk", so only a unit is passed over.
        let is_plain =
            |meaning: &Meaning| meaning.sureness == Sureness::Named || meaning.unit.as_deref().is_none_or(is_a_unit);
        exact.or_else(|| self.meaning(text).filter(is_plain).map(|meaning| meaning.column).filter(is_item))
    }

    fn look_up(&self, words: &[String]) -> Option<Column> {
        self.likely.get(&words.concat()).copied().flatten().filter(|_| !words.is_empty())
    }

    /// "berries (kg)", "cajas de leche", "service hours", "hora fin 2", "horario tarde".
    fn with_more_words(&self, bare: &str, bracketed: Option<&str>) -> Option<Meaning> {
        let all = words(bare);
        let likely = |column, unit: Option<&str>| {
            Some(Meaning { column, sureness: Sureness::Likely, unit: unit.map(String::from) })
        };
        let is_money = |text: &str| {
            text.contains(['$', '€', '£', '%']) || words(text).iter().any(|word| is_listed(word, MONEY_WORDS))
        };
        match self.look_up(&all) {
            Some(Column::Product(_)) if bracketed.is_some_and(is_money) => return None,
            Some(column @ Column::Product(_)) => return likely(column, bracketed),
            Some(column)
                if column.is_a_window() && bracketed.is_some_and(|text| window_named(&fold(text)).is_some()) =>
            {
                return likely(column.of_window(window_named(&fold(bracketed?))?)?, None);
            }
            Some(column) => return likely(column, bracketed),
            None => {}
        }
        if let [rest @ .., m, three] = &all[..]
            && (m.as_str(), three.as_str()) == ("m", "3")
            && let Some(column @ Column::Size(..)) = self.look_up(rest)
        {
            return likely(column, None);
        }
        (0..all.len().min(8)).find_map(|position| {
            let (word, rest) = (all[position].as_str(), [&all[..position], &all[position + 1..]].concat());
            match self.look_up(&rest)? {
                Column::Product(_) if bracketed.is_some_and(is_money) => None,
                column @ (Column::Product(_) | Column::Quantity | Column::Size(..)) if is_listed(word, UNITS) => {
                    likely(column, Some(word))
                }
                column @ Column::Product(_) if is_listed(word, ORDER_WORDS) => likely(column, bracketed),
                Column::Service if unit_minutes(word).is_some() => likely(Column::Service, Some(word)),
                column @ (Column::Earliest(_) | Column::Latest(_) | Column::Key(_, Kind::Clock))
                    if minutes_or_seconds(word).is_some() || is_listed(word, "utc gmt") =>
                {
                    likely(column, Some(word))
                }
                column => likely(column.of_window(window_named(word)?)?, None),
            }
        }).or_else(|| {
            let has = |list| all.iter().any(|word| is_listed(word, list));
            let is_date = has("date day fecha f dia") && has("delivery ship shipping due required requested despatch dispatch entrega servicio reparto despacho envio");
            let names_one_end = has("earliest latest start end from to until open close desde hasta inicio fin");
            let is_window = has("hours window slot horario ventana franja recibe receiving") && all.len() <= 4 && !names_one_end;
            likely(if is_date { Column::Date } else { is_window.then_some(Column::Windows(0))? }, None)
        })
    }
}

/// Whether a column of numbers is of prices, which bear on no plan and are not for the driver.
pub fn is_of_money(heading: &str) -> bool {
    const QUALIFIERS: &str =
        "unit line net gross order sales sale list unitario unitaria neto bruto linea pedido venta sin con ex inc";
    const MORE_MONEY: &str = "amount subtotal tax vat discount iva descuento dto monto";
    let all = words(split_brackets(heading).0);
    let is_money = |word: &String| is_listed(word, MONEY_WORDS) || is_listed(word, MORE_MONEY);
    all.iter().any(is_money) && all.iter().all(|word| is_money(word) || is_listed(word, QUALIFIERS))
}

/// Whether it names one order or one parcel, and so says nothing of the customer on another day.
pub fn is_of_one_order(heading: &str) -> bool {
    const ORDERS: &str = "order so po invoice delivery shipment tracking parcel consignment pedido orden factura remision albaran guia envio";
    const NUMBERS: &str = "no n nro num number numero id ref reference sales purchase";
    let all = words(heading);
    all.iter().any(|word| is_listed(word, ORDERS))
        && all.iter().all(|word| is_listed(word, ORDERS) || is_listed(word, NUMBERS))
}

/// Whether it is of numbers that only name something, such as "Line No".
pub fn is_of_codes(heading: &str) -> bool {
    // "No. of eggs" is a quantity, so the word must come last.
    words(heading).last().is_some_and(|word| is_listed(word, "no num number id code nro zip postcode"))
}

/// The minutes in a unit from which a time of day may be counted. In hours, 7.30 could mean two times.
pub fn minutes_or_seconds(word: &str) -> Option<f64> {
    unit_minutes(word).filter(|&minutes| minutes <= 1.0 && word != "m")
}

/// Whether a status, such as "refunded", says that an order is not to be delivered.
pub fn calls_off(status: &str) -> bool {
    let status = fold(status);
    // WooCommerce writes "wc-cancelled", and databases "IsVoid".
    ["", "wc", "is"].iter().filter_map(|prefix| status.strip_prefix(prefix)).any(|rest| is_listed(rest, NOT_TO_DELIVER))
}

/// Whether anything under this heading does.
pub fn is_of_calling_off(heading: &str) -> bool {
    calls_off(heading)
        || calls_off(&words(heading).into_iter().filter(|word| !is_listed(word, OF_A_MARK)).collect::<String>())
}

pub fn is_a_unit(text: &str) -> bool {
    is_listed(&fold(text), UNITS)
}

/// The position of the window that a word in a heading stands for.
fn window_named(word: &str) -> Option<usize> {
    match word {
        "am" | "morning" | "first" | "manana" | "primera" | "primer" => Some(0),
        "pm" | "afternoon" | "second" | "tarde" | "segunda" | "segundo" => Some(1),
        number => number.parse::<usize>().ok()?.checked_sub(1),
    }
}

/// "berries (kg)" as its two parts.
pub fn split_brackets(heading: &str) -> (&str, Option<&str>) {
    let parts = heading.trim_end().strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    parts.map_or((heading, None), |(bare, inside)| (bare, Some(inside.trim()).filter(|inside| !inside.is_empty())))
}

pub fn is_same_unit(one: &str, other: &str) -> bool {
    const SAME: [&str; 3] =
        ["kg kilo kilogram kilogramo", "l lt litre liter litro", "u un und unid ud unit unidad ea each pc piece pieza"];
    let [one, other] = [one, other].map(|unit| fold(unit).trim_end_matches('s').to_owned());
    let is_among = |unit: &str, list| is_listed(unit, list) || is_listed(unit.trim_end_matches('e'), list);
    one.trim_end_matches('e') == other.trim_end_matches('e')
        || SAME.iter().any(|list| is_among(&one, list) && is_among(&other, list))
}
