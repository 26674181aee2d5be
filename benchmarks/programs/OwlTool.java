import java.io.File;
import java.io.PrintWriter;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.OWLXMLOntologyFormat;
import org.semanticweb.owlapi.model.*;

/** Usage: OwlTool convert|realize|classify INPUT OUTPUT. Writes OWL/XML, or HermiT's answers as N-Triples. */
public class OwlTool {
    private static final IRI TYPE = IRI.create("http://www.w3.org/1999/02/22-rdf-syntax-ns#type");
    private static final IRI SUBCLASS_OF = IRI.create("http://www.w3.org/2000/01/rdf-schema#subClassOf");
    private static final IRI SAME_AS = IRI.create("http://www.w3.org/2002/07/owl#sameAs");

    public static void main(String[] arguments) throws Exception {
        String task = arguments[0];
        File input = new File(arguments[1]);
        File output = new File(arguments[2]);
        OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
        OWLOntology ontology = manager.loadOntologyFromOntologyDocument(input);
        if (task.equals("convert")) {
            manager.saveOntology(ontology, new OWLXMLOntologyFormat(), IRI.create(output));
            return;
        }
        Configuration lenient = new Configuration();
        lenient.ignoreUnsupportedDatatypes = true;
        Reasoner reasoner = new Reasoner(lenient, ontology);
        try (PrintWriter lines = new PrintWriter(output, "UTF-8")) {
            if (task.equals("realize")) {
                realize(ontology, reasoner, lines);
            } else {
                classify(ontology, reasoner, lines);
            }
        }
    }

    private static void realize(OWLOntology ontology, Reasoner reasoner, PrintWriter lines) {
        for (OWLNamedIndividual individual : ontology.getIndividualsInSignature()) {
            write(lines, individual, TYPE, reasoner.getTypes(individual, false).getFlattened());
            write(lines, individual, SAME_AS, reasoner.getSameIndividuals(individual));
        }
        for (OWLObjectProperty property : ontology.getObjectPropertiesInSignature()) {
            if (!property.isBuiltIn()) {
                reasoner.getObjectPropertyInstances(property)
                        .forEach((subject, targets) -> write(lines, subject, property.getIRI(), targets));
            }
        }
    }

    private static void classify(OWLOntology ontology, Reasoner reasoner, PrintWriter lines) {
        for (OWLClass subclass : ontology.getClassesInSignature()) {
            write(lines, subclass, SUBCLASS_OF, reasoner.getEquivalentClasses(subclass));
            write(lines, subclass, SUBCLASS_OF, reasoner.getSuperClasses(subclass, false).getFlattened());
        }
    }

    private static void write(
            PrintWriter lines, OWLEntity subject, IRI predicate, Iterable<? extends OWLEntity> targets) {
        for (OWLEntity target : targets) {
            lines.println("<" + subject.getIRI() + "> <" + predicate + "> <" + target.getIRI() + "> .");
        }
    }
}
